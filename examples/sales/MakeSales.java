package sales;

import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.format.TextStyle;
import java.util.Locale;
import java.util.Random;

/** Prints sales.csv: synthetic daily sales of four stores, the same on every run. */
public final class MakeSales {
  private MakeSales() {}

  public static void main(String[] args) {
    Random random = new Random(1);
    System.out.println("sold_at,store,weekday,price,traffic,humidity,units");
    for (int row = 0; row < 1000; row++) {
      LocalDate date = LocalDate.of(2025, 1, 1).plusDays(row / 4);
      DayOfWeek day = date.getDayOfWeek();
      double price = (100 + random.nextInt(401)) / 100.0;
      int traffic = 50 + random.nextInt(451);
      int humidity = 30 + random.nextInt(61);
      int weekend = day == DayOfWeek.SATURDAY || day == DayOfWeek.SUNDAY ? 1 : 0;
      double units = 20 - 4 * price + 6 * Math.log(traffic) + 8 * weekend;
      System.out.printf(
          Locale.ROOT,
          "%s,%d,%s,%.2f,%d,%d,%d%n",
          date,
          15 + row % 4,
          day.getDisplayName(TextStyle.SHORT, Locale.US),
          price,
          traffic,
          humidity,
          Math.round(units + 2 * random.nextGaussian()));
    }
  }
}
