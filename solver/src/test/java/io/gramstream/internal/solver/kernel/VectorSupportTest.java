package io.gramstream.internal.solver.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.moments.Kernel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class VectorSupportTest {
  private static final String MODULE = "--add-modules=jdk.incubator.vector";

  @TempDir Path folder;

  @Test
  void theVectorKernelIsTheDefault() {
    assertThat(Kernel.description()).matches("vector, (128|256|512)-bit");
    assertThat(Kernel.isVector()).isTrue();
  }

  static IntStream widthsOfThisProcessor() {
    return IntStream.of(128, 256, 512).filter(bits -> bits <= VectorSupport.current().bits());
  }

  /** The warm-up hands code over only when it allocates no vectors, so this finds boxing too. */
  @ParameterizedTest
  @MethodSource("widthsOfThisProcessor")
  void smallWorkStaysPlainAndCompiledVectorCodeGivesTheSameBits(int bits) throws Exception {
    assertThat(probe(MODULE, "-XX:MaxVectorSize=" + bits / 8))
        .containsExactly(
            "vector, " + bits + "-bit",
            "cold: plain plain",
            "warm: SimdGram" + bits + " SimdLoops",
            "same bits: true");
  }

  @ParameterizedTest
  @CsvSource({
    "-Xmx256m, start Java with --add-modules jdk.incubator.vector",
    "--limit-modules=java.base, start Java with --add-modules jdk.incubator.vector",
    "--limit-modules=jdk.incubator.vector " + MODULE + ", --add-modules jdk.management",
    "-XX:TieredStopAtLevel=1 " + MODULE + ", start Java without -XX:TieredStopAtLevel",
    "-XX:-UseFMA " + MODULE + ", no fused multiply-add"
  })
  void theFallbackWorksAndSaysWhy(String flags, String reason) throws Exception {
    List<String> lines = probe(flags.split(" "));

    assertThat(lines.get(0)).startsWith("scalar: ").contains(reason);
    assertThat(lines).endsWith("warm: plain plain", "same bits: true");
  }

  @Test
  void aJvmWithoutHotSpotsFlagsGetsTheScalarKernel() {
    assertThat(VectorSupport.choose(flag -> "").description())
        .startsWith("scalar: this JVM has no C2");
  }

  @Test
  @Timeout(120)
  void enoughWorkStartsTheWarmUp() throws InterruptedException {
    JitWarmUp<Integer> warmUp = new JitWarmUp<>(100, bits -> bits, bits -> () -> {});

    assertThat(warmUp.codeFor(99)).isNull();
    while (warmUp.codeFor(1) == null) {
      Thread.sleep(5);
    }
    assertThat(warmUp.codeFor(1)).isEqualTo(VectorSupport.current().bits());
  }

  private List<String> probe(String... flags) throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of(flags));
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    command.add(KernelProbe.class.getName());
    Path out = folder.resolve("out");
    Path err = folder.resolve("err");
    Process process =
        new ProcessBuilder(command)
            .redirectOutput(out.toFile())
            .redirectError(err.toFile())
            .start();
    try {
      assertThat(process.waitFor(3, TimeUnit.MINUTES)).isTrue();
      assertThat(process.exitValue()).as(Files.readString(err)).isZero();
      return Files.readAllLines(out);
    } finally {
      process.destroyForcibly();
    }
  }
}
