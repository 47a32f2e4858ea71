// Mandel's slab: the upper right quarter, between its two planes of symmetry.
// It is tall, so that sections far below the loaded top stay plane, as under a rigid plate.
// Mesh it with: gmsh -2 -order 2 mandel.geo
half_width = 1;
half_height = 6;

Point(1) = {0, -half_height, 0};
Point(2) = {half_width, -half_height, 0};
Point(3) = {half_width, 0, 0};
Point(4) = {0, 0, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {4, 3};
Line(4) = {1, 4};
Curve Loop(1) = {1, 2, -3, -4};
Plane Surface(1) = {1};

// The columns narrow toward the drained face.
Transfinite Curve{1, 3} = 41 Using Progression 0.91;
Transfinite Curve{2, 4} = 13;
Transfinite Surface{1};

Physical Surface("soil") = {1};
Physical Curve("bottom") = {1};
Physical Curve("drained") = {2};
Physical Curve("plate") = {3};
Physical Curve("axis") = {4};
