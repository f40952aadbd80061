/** Least squares with a penalty on norms: the group lasso, MCP, SCAD and joint targets. */
@NullMarked
package io.gramstream.internal.solver.algorithm.group;

import org.jspecify.annotations.NullMarked;
