"""`python -m arrayproof` is the `arrayproof` command."""

from arrayproof.cli import main

if __name__ == "__main__":
    main()
