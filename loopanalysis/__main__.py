"""`python -m loopanalysis` is `loopreport`."""

from loopanalysis.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
