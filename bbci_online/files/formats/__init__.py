"""One reader for each kind of file. Each gives a `Recording` as the file declares it."""
