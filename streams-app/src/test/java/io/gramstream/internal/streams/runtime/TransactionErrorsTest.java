package io.gramstream.internal.streams.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InvalidTxnStateException;
import org.apache.kafka.common.errors.TransactionalIdAuthorizationException;
import org.apache.kafka.common.protocol.Errors;
import org.apache.kafka.streams.errors.StreamsException;
import org.junit.jupiter.api.Test;

class TransactionErrorsTest {
  @Test
  void aCommitAfterTheBrokerHasAbortedIsRecoverable() {
    Throwable refusal = new InvalidTxnStateException("in an invalid state");
    assertThat(TransactionErrors.isLostTransaction(new StreamsException(refusal))).isTrue();
    assertThat(
            TransactionErrors.isLostTransaction(new StreamsException(new KafkaException(refusal))))
        .isTrue();
  }

  @Test
  void soIsAnErrorOfTheCoordinator() {
    String words = "Unhandled error in EndTxnResponse: " + Errors.UNKNOWN_SERVER_ERROR.message();
    assertThat(
            TransactionErrors.isLostTransaction(
                new StreamsException("commit", new KafkaException(words))))
        .isTrue();
  }

  @Test
  void aFailureThatWouldComeAgainIsNot() {
    Throwable refusal = new TransactionalIdAuthorizationException("not allowed");
    assertThat(TransactionErrors.isLostTransaction(new StreamsException(refusal))).isFalse();
  }
}
