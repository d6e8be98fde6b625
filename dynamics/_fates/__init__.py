"""Where orbits end up: their fates, basins, sections, Lyapunov exponents, and sweeps of these."""
