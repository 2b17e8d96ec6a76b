// A ring of triangles. Make the mesh with: gmsh -2 annulus.geo
SetFactory("OpenCASCADE");
Circle(1) = {0, 0, 0, 0.5};
Circle(2) = {0, 0, 0, 1};
Curve Loop(1) = {2};
Curve Loop(2) = {1};
Plane Surface(1) = {1, 2};
MeshSize{:} = 0.07;
Physical Curve("inner") = {1};
Physical Curve("outer") = {2};
Physical Surface("ring") = {1};
