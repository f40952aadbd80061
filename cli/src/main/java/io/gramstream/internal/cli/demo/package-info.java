/** The demo on the Chicago ridership data. */
@NullMarked
package io.gramstream.internal.cli.demo;

import org.jspecify.annotations.NullMarked;
