/** Formulas: their parser, their terms and the layout of their rows. */
@NullMarked
package io.gramstream.internal.features.formula;

import org.jspecify.annotations.NullMarked;
