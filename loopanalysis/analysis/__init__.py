"""One module for each question: a model goes in, and a frozen result comes out."""
