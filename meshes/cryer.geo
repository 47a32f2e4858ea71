// Cryer's sphere: a quarter circle about the origin, for an axisymmetric analysis.
// Mesh it with: gmsh -2 -order 2 cryer.geo
// Order 2 puts the middle nodes on the arcs, which the thin outer rows need.
radius = 1;
core = 0.5 * radius;
sectors = 12;

Point(1) = {0, 0, 0};
Point(2) = {core, 0, 0};
Point(3) = {radius, 0, 0};
Point(4) = {0, radius, 0};
Point(5) = {0, core, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};
Circle(3) = {3, 1, 4};
Line(4) = {5, 4};
Line(5) = {1, 5};
Circle(6) = {2, 1, 5};
Curve Loop(1) = {1, 6, -5};
Plane Surface(1) = {1};
Curve Loop(2) = {2, 3, -4, -6};
Plane Surface(2) = {2};

// The rows of the shell grow thinner toward the drained surface.
Transfinite Curve{1, 5} = 9;
Transfinite Curve{3, 6} = sectors + 1;
Transfinite Curve{2, 4} = 21 Using Progression 0.86;
Transfinite Surface{2} Alternate;

Physical Surface("soil") = {1, 2};
Physical Curve("equator") = {1, 2};
Physical Curve("axis") = {4, 5};
Physical Curve("surface") = {3};
