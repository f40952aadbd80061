package io.gramstream.internal.cli.options;

import io.gramstream.internal.solver.text.Spelling;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads an enum's constants as command lines spell them: {@code l1-norm}. */
public record EnumConverter<E extends Enum<E>>(Class<E> type) implements ITypeConverter<E> {
  @Override
  public E convert(String written) {
    E[] constants = type.getEnumConstants();
    List<String> names = names(constants);
    int index = names.indexOf(spelled(written).replace("ised", "ized"));
    if (index < 0) {
      throw new TypeConversionException(
          Spelling.quote(written) + " is not one of " + String.join(", ", names));
    }
    return constants[index];
  }

  /** How each constant is written. */
  public static List<String> names(Enum<?>[] constants) {
    return Arrays.stream(constants).map(constant -> spelled(constant.name())).toList();
  }

  private static String spelled(String name) {
    return name.toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
