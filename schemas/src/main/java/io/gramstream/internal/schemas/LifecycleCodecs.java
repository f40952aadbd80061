package io.gramstream.internal.schemas;

/** The codecs of the values in catalog.avdl and versions.avdl. */
public final class LifecycleCodecs {
  public static final StoredValueCodec<StoredRevision> REVISION =
      new StoredValueCodec<>(StoredRevision.SCHEMA$);
  public static final StoredValueCodec<TaskProgress> PROGRESS =
      new StoredValueCodec<>(TaskProgress.SCHEMA$);
  public static final StoredValueCodec<CaughtUp> CAUGHT_UP =
      new StoredValueCodec<>(CaughtUp.SCHEMA$);
  public static final StoredValueCodec<GroupVersions> GROUP_VERSIONS =
      new StoredValueCodec<>(GroupVersions.SCHEMA$);
  public static final StoredValueCodec<KeptFit> KEPT_FIT = new StoredValueCodec<>(KeptFit.SCHEMA$);
  public static final StoredValueCodec<QueuedRequest> QUEUED_REQUEST =
      new StoredValueCodec<>(QueuedRequest.SCHEMA$);

  private LifecycleCodecs() {}
}
