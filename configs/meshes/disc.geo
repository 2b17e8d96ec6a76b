// A disc of triangles. Make the mesh with: gmsh -2 disc.geo
SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 1};
MeshSize{:} = 0.05;
Physical Curve("rim") = {1};
Physical Surface("disc") = {1};
