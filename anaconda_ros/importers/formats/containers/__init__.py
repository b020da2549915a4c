"""What several formats come wrapped in, opened within limits and without reading anything else."""
