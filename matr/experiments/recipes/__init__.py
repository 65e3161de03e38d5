"""Ways to apply a method to a data set. A method file names one as its ``_target_``."""
