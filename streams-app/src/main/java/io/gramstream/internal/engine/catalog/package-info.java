/** The revisions of an application's models, and the generations that each has. */
@NullMarked
package io.gramstream.internal.engine.catalog;

import org.jspecify.annotations.NullMarked;
