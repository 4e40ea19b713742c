"""Correcting how a table was read, on the file's own grid."""
