"""What is studied: airports, aircraft, flights, rules and route sets, and their files."""
