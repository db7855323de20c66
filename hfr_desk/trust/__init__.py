"""Evidence in; cautions and one verdict out."""
