// Half of an embankment, raised in two lifts on two layers with six rows of drains.
// Mesh it with: gmsh -2 -order 2 embankment.geo
SetFactory("OpenCASCADE");
width = 30;
crust = 2;     // thickness
depth = 10;
toe = 9;
slope = 2;
lift = 1;      // thickness of each of the two
spacing = 1.5;
tip = 8;       // depth

Rectangle(1) = {0, -crust, 0, width, crust};
Rectangle(2) = {0, -depth, 0, width, depth - crust};

For i In {0:1}
  p = newp;
  Point(p) = {0, i * lift, 0};
  Point(p + 1) = {toe - slope * i * lift, i * lift, 0};
  Point(p + 2) = {toe - slope * (i + 1) * lift, (i + 1) * lift, 0};
  Point(p + 3) = {0, (i + 1) * lift, 0};
  c = newc;
  For k In {0:3}
    Line(c + k) = {p + k, p + (k + 1) % 4};
  EndFor
  loop = newcl;
  Curve Loop(loop) = {c:c + 3};
  Plane Surface(3 + i) = {loop};
EndFor

For i In {0:5}
  p = newp;
  Point(p) = {(i + 0.5) * spacing, 0, 0};
  Point(p + 1) = {(i + 0.5) * spacing, -tip, 0};
  rows[i] = newc;
  Line(rows[i]) = {p, p + 1};
EndFor

// Makes all parts share their nodes. It renumbers them, so the groups are found by position.
BooleanFragments{ Surface{1:4}; Delete; }{ Curve{rows[]}; Delete; }

e = 1e-3;
Physical Surface("crust") = Surface In BoundingBox{-e, -crust - e, -e, width + e, e, e};
Physical Surface("clay") = Surface In BoundingBox{-e, -depth - e, -e, width + e, -crust + e, e};
Physical Surface("lift 1") = Surface In BoundingBox{-e, -e, -e, toe + e, lift + e, e};
Physical Surface("lift 2") = Surface In BoundingBox{-e, lift - e, -e, toe + e, 2 * lift + e, e};
drains[] = {};
For i In {0:5}
  x = (i + 0.5) * spacing;
  drains[] += Curve In BoundingBox{x - e, -tip - e, -e, x + e, e, e};
EndFor
Physical Curve("drain lines") = {drains[]};

// Fine under the fill, and finer still at the drained surface.
Field[1] = MathEval;
Field[1].F = Sprintf("Min(0.55, 0.25 + 0.3 * Abs(y)) + 0.2 * Max(0, x - %g)", toe);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
