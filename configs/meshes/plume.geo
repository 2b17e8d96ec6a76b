// A reach of a river with a pier, and reeds along one bank. Make the mesh with: gmsh -2 plume.geo
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 200, 40};
Disk(2) = {60, 20, 0, 6};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
Rectangle(4) = {100, 0, 0, 60, 12};
BooleanFragments{Surface{3, 4}; Delete;}{}
MeshSize{:} = 3;
Physical Surface("reeds") = {4};
Physical Surface("channel") = {5};
Physical Curve("inlet") = Curve In BoundingBox{-1, -1, -1, 1, 41, 1};
Physical Curve("outlet") = Curve In BoundingBox{199, -1, -1, 201, 41, 1};
