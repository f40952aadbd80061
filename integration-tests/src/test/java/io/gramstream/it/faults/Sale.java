package io.gramstream.it.faults;

/** An event. A bad one has a word for its price, and every model must reject it. */
record Sale(
    boolean bad,
    long time,
    String shop,
    String region,
    int fold,
    int slice,
    double price,
    double traffic,
    double units,
    boolean returned) {
  static final String CSV_HEADER = "time,shop,region,fold,slice,price,traffic,units,returned";

  String json() {
    return """
        {"time":%s,"shop":"%s","region":"%s","fold":%s,"slice":%s,"price":%s,\
        "traffic":%s,"units":%s,"returned":%s}"""
        .formatted(
            time, shop, region, fold, slice, bad ? "\"dear\"" : price, traffic, units, returned);
  }

  String csv() {
    return "%s,%s,%s,%s,%s,%s,%s,%s,%s"
        .formatted(time, shop, region, fold, slice, bad ? "dear" : price, traffic, units, returned);
  }
}
