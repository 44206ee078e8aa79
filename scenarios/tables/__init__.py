"""Readers of the tables that people keep in spreadsheets."""
