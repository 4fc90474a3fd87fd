//! Internal to Quadrille: resources, geometry, tiles and threads.
