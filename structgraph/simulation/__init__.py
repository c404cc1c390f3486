"""A second opinion: renewal cycles drawn unit by unit, with no formula of the analytic code."""
