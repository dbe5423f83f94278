"""From edges to geometry and numbers: contours, lines, circles, corners and the slanted edge."""
