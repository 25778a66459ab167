"""How wrong strengths are taken to be, unless the user says. This module stays light, since `--help` reads it."""

DEFAULT_ERRORS = "normal"
DEFAULT_JOINT_ERRORS = "uniform 10%"
DEFAULT_CUT = 10.0
