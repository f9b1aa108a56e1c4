"""What every layer needs: errors, poses, registries, threads and worker processes."""
