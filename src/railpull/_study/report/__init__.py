"""A study on the screen and in files: plain sentences first, then charts, then statistics."""
