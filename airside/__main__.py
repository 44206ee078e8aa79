"""`python -m airside` is the command line."""

from airside.cli import main

if __name__ == "__main__":
    main()
