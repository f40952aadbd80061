package io.gramstream.internal.engine.fit;

import java.util.List;
import org.apache.kafka.common.header.Header;

/** A published record as Kafka carries it. */
@SuppressWarnings("ArrayRecordComponent") // Kafka's own type for a value; never compared.
public record EncodedRecord(byte[] value, List<Header> headers) {}
