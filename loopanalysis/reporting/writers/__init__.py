"""One writer for each kind of output. None knows a section."""
