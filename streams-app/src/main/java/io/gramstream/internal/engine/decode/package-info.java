/** Decodes the records of a topic, in each event format. */
@NullMarked
package io.gramstream.internal.engine.decode;

import org.jspecify.annotations.NullMarked;
