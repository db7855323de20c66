"""What the command line and the Python API can say, declared once, and the requests it makes."""
