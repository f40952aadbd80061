package io.gramstream.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Feeds a parser seeded mutations of good inputs. It must take or refuse each, in bounded time and
 * memory. {@code -Dfuzz.seed=N} gives other mutations, and {@code -Dfuzz.seconds=N} runs each
 * parser for so long.
 */
final class Fuzzer {
  private static final long SEED = Long.getLong("fuzz.seed", 1);
  private static final long NANOS = TimeUnit.SECONDS.toNanos(Long.getLong("fuzz.seconds", 0));
  private static final int HANG_SECONDS = 30;
  private static final int MAX_INPUT_LENGTH = 1 << 16;
  private static final int MAX_SHOWN_LENGTH = 600;

  /** The edges of varints, and of lengths in four bytes. */
  private static final List<String> LENGTHS =
      List.of(
          "00",
          "01",
          "7f",
          "80",
          "ff",
          "feffff7f",
          "feffffff07",
          "e0ffffff0f",
          "ffffffff0f",
          "feffffffffffffff7f",
          "ffffffffffffffffff01",
          "ffffff7f",
          "00000080",
          "ffffffff");

  private static final List<String> TEXTS =
      List.of(
          "",
          "0",
          "-1",
          "1e999999999",
          "1e-999",
          "2147483648",
          "99999999999999999999",
          "NaN",
          "null",
          "true",
          "[]",
          "{}",
          "\"",
          "'",
          "\\",
          "\n",
          "\r",
          "\t",
          " ",
          ",",
          ".",
          ":",
          "[",
          "{",
          "é",
          "😀",
          "\uFEFF",
          "\\ud800",
          "%s",
          "+999999999-12-31T00:00Z");

  /** Parses one input, and says whether it was accepted. */
  interface Parser {
    boolean takes(byte[] input) throws Exception;
  }

  private final List<byte[]> seeds;
  private final List<byte[]> words = new ArrayList<>();
  private final Random random = new Random(SEED);
  private final Map<String, String> faults = new TreeMap<>();
  private long mostBytes = 128 << 20;
  private Class<? extends RuntimeException> refusal = NoRefusal.class;
  private volatile byte[] current = new byte[0];
  private volatile long tried;
  private long taken;

  private static final class NoRefusal extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  Fuzzer(List<byte[]> seeds) {
    this.seeds = seeds;
    LENGTHS.forEach(hex -> words.add(HexFormat.of().parseHex(hex)));
    TEXTS.forEach(text -> words.add(text.getBytes(UTF_8)));
  }

  static Fuzzer ofTexts(String... seeds) {
    return new Fuzzer(Stream.of(seeds).map(seed -> seed.getBytes(UTF_8)).toList());
  }

  /** Adds tokens of the parser's language to the mutation dictionary. */
  Fuzzer inserting(String... texts) {
    Stream.of(texts).forEach(text -> words.add(text.getBytes(UTF_8)));
    return this;
  }

  /** The one exception that the parser may throw. */
  Fuzzer refusingWith(Class<? extends RuntimeException> type) {
    refusal = type;
    return this;
  }

  /** What one input may allocate in all, garbage included. */
  Fuzzer allocating(long bytes) {
    mostBytes = bytes;
    return this;
  }

  void run(int cases, Parser parser) throws Exception {
    for (byte[] seed : seeds) {
      assertThat(parser.takes(seed.clone())).as("the seed %s", show(seed)).isTrue();
    }
    FutureTask<Boolean> work = new FutureTask<>(() -> mutateAndTry(cases, parser), true);
    Thread thread = new Thread(work, "fuzzer");
    thread.setDaemon(true);
    thread.start();
    for (long before = -1; !work.isDone(); ) {
      assertThat(tried)
          .as("a hang at %s on %s", Arrays.toString(thread.getStackTrace()), show(current))
          .isGreaterThan(before);
      before = tried;
      thread.join(TimeUnit.SECONDS.toMillis(HANG_SECONDS));
    }
    work.get();
    System.out.printf("%d inputs, %d taken, %d kinds of fault%n", tried, taken, faults.size());
    assertThat(String.join("\n", faults.values())).as("faults with seed %d", SEED).isEmpty();
    assertThat(taken).as("inputs taken").isStrictlyBetween(0L, tried);
  }

  private void mutateAndTry(int cases, Parser parser) {
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    long start = System.nanoTime();
    for (long count = 0; count < cases || System.nanoTime() - start < NANOS; tried = ++count) {
      byte[] input = any(seeds);
      do {
        input = mutate(input);
      } while (random.nextBoolean());
      current = input;
      long before = threads.getCurrentThreadAllocatedBytes();
      try {
        taken += parser.takes(input.clone()) ? 1 : 0;
      } catch (Throwable thrown) {
        if (!refusal.isInstance(thrown)) {
          note(thrown.getClass().getSimpleName() + " at " + place(thrown), thrown.getMessage());
        }
      }
      long bytes = threads.getCurrentThreadAllocatedBytes() - before;
      if (bytes > mostBytes) {
        note("a large allocation", (bytes >> 20) + " MB");
      }
    }
  }

  private void note(String kind, String detail) {
    faults.putIfAbsent(kind, kind + ": " + detail + "\n  on " + show(current));
  }

  private byte[] mutate(byte[] input) {
    int from = random.nextInt(input.length + 1);
    int to = Math.min(input.length, from + random.nextInt(1 << random.nextInt(6)));
    int next = Math.min(input.length, from + 1);
    byte[] word = any(words);
    return switch (random.nextInt(10)) {
      case 0 -> splice(input, from, next, new byte[] {(byte) random.nextInt()});
      case 1 -> flip(input, from);
      case 2 -> splice(input, from, random.nextInt(4) == 0 ? input.length : to, new byte[0]);
      case 3 -> splice(input, from, from, word);
      case 4 -> splice(input, from, next, word);
      case 5 -> splice(input, from, Math.min(input.length, from + word.length), word);
      case 6 -> splice(input, from, to, repeat(Arrays.copyOfRange(input, from, to)));
      case 7 -> splice(input, from, to, pieceOf(any(seeds)));
      default -> replaceWord(input, from, word);
    };
  }

  private byte[] flip(byte[] input, int at) {
    byte[] flipped = Arrays.copyOf(input, Math.max(input.length, at + 1));
    flipped[at] = (byte) (flipped[at] ^ (1 << random.nextInt(8)));
    return flipped;
  }

  private byte[] repeat(byte[] piece) {
    return new String(piece, ISO_8859_1).repeat(1 << random.nextInt(13)).getBytes(ISO_8859_1);
  }

  private byte[] pieceOf(byte[] other) {
    int from = random.nextInt(other.length);
    return Arrays.copyOfRange(other, from, Math.min(other.length, from + random.nextInt(40)));
  }

  /** A mutation that keeps the syntax valid, and so reaches the checks behind the parser. */
  private static byte[] replaceWord(byte[] input, int at, byte[] word) {
    int from = at;
    int to = at;
    while (from > 0 && isInWord(input[from - 1])) {
      from--;
    }
    while (to < input.length && isInWord(input[to])) {
      to++;
    }
    return splice(input, from, to, word);
  }

  private static boolean isInWord(byte c) {
    return c > 0 && (Character.isLetterOrDigit(c) || "._-".indexOf(c) >= 0);
  }

  private static byte[] splice(byte[] input, int from, int to, byte[] piece) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(input, 0, from);
    out.write(piece, 0, Math.max(0, Math.min(piece.length, MAX_INPUT_LENGTH - input.length)));
    out.write(input, to, input.length - to);
    return out.toByteArray();
  }

  private byte[] any(List<byte[]> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static String place(Throwable thrown) {
    return Stream.of(thrown.getStackTrace())
        .filter(call -> call.getClassName().startsWith("io.gramstream."))
        .limit(2)
        .map(call -> call.getFileName() + ":" + call.getLineNumber())
        .collect(Collectors.joining(" in "));
  }

  private static String show(byte[] input) {
    StringBuilder text = new StringBuilder(input.length + " bytes: ");
    for (int i = 0; i < input.length && text.length() < MAX_SHOWN_LENGTH; i++) {
      text.append(input[i] >= ' ' ? Character.toString(input[i]) : "\\x%02x".formatted(input[i]));
    }
    return text.toString();
  }
}
