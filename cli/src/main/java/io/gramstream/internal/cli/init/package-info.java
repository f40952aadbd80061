/** Drafts a model file from a sample of rows. */
@NullMarked
package io.gramstream.internal.cli.init;

import org.jspecify.annotations.NullMarked;
