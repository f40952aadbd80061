package io.gramstream.internal.engine.catalog;

import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.registry.EventDecoders;

/**
 * A model file with its schemas read. The models of one file and topic share a decoder.
 *
 * @param hash that of its {@linkplain Definitions definitions}
 */
public record LoadedFile(String hash, ModelFile file, EventDecoders decoders) {}
