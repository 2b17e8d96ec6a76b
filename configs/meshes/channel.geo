// Quadrilaterals on the left, and triangles on the right. Make the mesh with: gmsh -2 channel.geo
size = 0.04;
Point(1) = {0, 0, 0, size};
Point(2) = {1, 0, 0, size};
Point(3) = {2, 0, 0, size};
Point(4) = {2, 0.5, 0, size};
Point(5) = {0.8, 0.5, 0, size};
Point(6) = {0, 0.5, 0, size};
For k In {1:6}
  Line(k) = {k, k % 6 + 1};
EndFor
Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6};
Curve Loop(2) = {2, 3, 4, -7};
Plane Surface(1) = {1};
Plane Surface(2) = {2};
Recombine Surface{1};
Physical Curve("inlet") = {6};
Physical Curve("outlet") = {3};
Physical Curve("sides") = {1, 2, 4, 5};
Physical Surface("channel") = {1, 2};
