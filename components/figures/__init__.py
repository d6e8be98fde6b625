"""From plain results to figures, as the plain dicts that assets/figures.js hands to Plotly."""
