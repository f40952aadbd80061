/** Turns solutions into the paths that users see, with information criteria and warnings. */
@NullMarked
package io.gramstream.internal.solver.result;

import org.jspecify.annotations.NullMarked;
