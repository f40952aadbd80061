package io.gramstream.internal.engine.fit;

import java.util.List;
import org.apache.kafka.common.header.Header;

/** The value and headers of a published record. */
@SuppressWarnings("ArrayRecordComponent") // Kafka's own type for a value; never compared.
public record EncodedRecord(byte[] value, List<Header> headers) {}
