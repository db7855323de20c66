"""The analyses as the window and the command line run them: a snapshot in, a report out."""
