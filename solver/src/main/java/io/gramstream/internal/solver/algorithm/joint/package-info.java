/** The group elastic net across targets. */
@NullMarked
package io.gramstream.internal.solver.algorithm.joint;

import org.jspecify.annotations.NullMarked;
