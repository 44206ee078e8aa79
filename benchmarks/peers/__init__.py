"""Airside beside four open peers, on the same work.

Each module named after a peer runs that peer alone, and imports nothing of Airside, so that the
peer's memory is its own. The module named after the work runs our side and checks the answers.
"""
