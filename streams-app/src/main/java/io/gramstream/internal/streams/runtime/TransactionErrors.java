package io.gramstream.internal.streams.runtime;

import java.util.List;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.CommitFailedException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InvalidPidMappingException;
import org.apache.kafka.common.errors.InvalidProducerEpochException;
import org.apache.kafka.common.errors.InvalidTxnStateException;
import org.apache.kafka.common.errors.OutOfOrderSequenceException;
import org.apache.kafka.common.errors.ProducerFencedException;
import org.apache.kafka.common.errors.TransactionAbortableException;
import org.apache.kafka.common.errors.UnknownServerException;

/** Recognises the failures after which a new stream thread can resume from the last commit. */
final class TransactionErrors {
  /**
   * The exceptions by which a thread learns that the broker has aborted its transaction. Streams
   * recovers from some of them, and only at some calls: an instance that wakes from a long pause
   * and commits gets the first, which Streams treats as fatal.
   */
  private static final List<Class<? extends KafkaException>> LOST_TRANSACTION =
      List.of(
          InvalidTxnStateException.class,
          InvalidProducerEpochException.class,
          InvalidPidMappingException.class,
          ProducerFencedException.class,
          OutOfOrderSequenceException.class,
          TransactionAbortableException.class,
          CommitFailedException.class,
          UnknownServerException.class);

  /**
   * A coordinator answers so when its abort of an expired transaction races the commit. The
   * producer throws a plain KafkaException, so only the message identifies it.
   */
  private static final Pattern SERVER_ERROR =
      Pattern.compile("The server experienced an unexpected error|UNKNOWN_SERVER_ERROR");

  private TransactionErrors() {}

  static boolean isLostTransaction(Throwable thrown) {
    Throwable cause = thrown.getCause();
    return LOST_TRANSACTION.stream().anyMatch(type -> type.isInstance(thrown))
        || SERVER_ERROR.matcher(String.valueOf(thrown.getMessage())).find()
        || (cause != null && isLostTransaction(cause));
  }
}
