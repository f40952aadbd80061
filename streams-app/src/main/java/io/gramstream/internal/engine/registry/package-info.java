/** The schema registry client, schema files, and the decoders and output formats that use them. */
@NullMarked
package io.gramstream.internal.engine.registry;

import org.jspecify.annotations.NullMarked;
