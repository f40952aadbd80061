/** Sets up the problem of each target, and hands it to an algorithm. */
@NullMarked
package io.gramstream.internal.solver.algorithm;

import org.jspecify.annotations.NullMarked;
