"""Net values and numbers of terms, without listing the terms."""
