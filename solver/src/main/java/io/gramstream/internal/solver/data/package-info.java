/** The rows that a GLM is fitted on, packed in blocks. */
@NullMarked
package io.gramstream.internal.solver.data;

import org.jspecify.annotations.NullMarked;
