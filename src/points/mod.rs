//! A point set with its columns, its spatial index, picking and lasso.
