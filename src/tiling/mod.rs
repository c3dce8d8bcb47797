//! Triangle groups, the fold, and the cells of a tiling.
