// A ball of tetrahedra. Make the mesh with: gmsh -3 ball.geo
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 1};
Mesh.MeshSizeMax = 0.22;
Physical Surface("skin") = {1};
Physical Volume("ball") = {1};
