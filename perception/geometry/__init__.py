"""Points and depth images: downsampling, normals, planes, rendering and stable poses."""
