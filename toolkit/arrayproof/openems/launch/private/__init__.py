"""A private openEMS, taken from Debian 12's packages, for a Linux that packages none."""
