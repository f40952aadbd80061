openapi: 3.1.0
info:
  title: gramstream
  version: "1"
  description: >-
    The fits of one application, read from its topics, so every instance gives the same answers.
    Times are milliseconds since 1970. A token is needed if the instance was given one.
security: [{}, {bearer: []}, {basic: []}]
paths:
  /api/models:
    get:
      operationId: listModels
      summary: The instance's state, and every model with its totals
      responses:
        "200":
          description: The models, in the order of the model file
          content: {application/json: {schema: {$ref: "#/components/schemas/Overview"}}}
        default: {$ref: "#/components/responses/Error"}
  /api/models/{name}/fits:
    get:
      operationId: listFits
      summary: A page of the model's fits, one for each group and target
      parameters:
        - $ref: "#/components/parameters/name"
        - name: q
          in: query
          description: Words that must each occur in a group value or the target, in any case
          schema: {type: string, maxLength: 200}
        - name: sort
          in: query
          description: By key, or with the most rows, the oldest fit or the largest forward error first
          schema: {type: string, enum: [key, rows, age, error], default: key}
        - {name: offset, in: query, schema: {type: integer, minimum: 0, default: 0}}
        - {name: limit, in: query, schema: {type: integer, minimum: 0, maximum: 1000, default: 50}}
        - $ref: "#/components/parameters/group"
      responses:
        "200":
          description: The page, and the number of fits that match
          content: {application/json: {schema: {$ref: "#/components/schemas/Fits"}}}
        default: {$ref: "#/components/responses/Error"}
  /api/models/{name}/path:
    get:
      operationId: getPath
      summary: The whole regularisation path of one fit
      parameters:
        - $ref: "#/components/parameters/name"
        - $ref: "#/components/parameters/target"
        - $ref: "#/components/parameters/group"
      responses:
        "200":
          description: Its newest path record, or the pinned one
          content: {application/json: {schema: {$ref: "#/components/schemas/Path"}}}
        default: {$ref: "#/components/responses/Error"}
  /api/models/{name}/coefficients:
    get:
      operationId: getCoefficients
      summary: The selected point of one fit
      parameters:
        - $ref: "#/components/parameters/name"
        - $ref: "#/components/parameters/target"
        - $ref: "#/components/parameters/group"
      responses:
        "200":
          description: Its newest coefficients record, or the pinned one
          content: {application/json: {schema: {$ref: "#/components/schemas/Coefficients"}}}
        default: {$ref: "#/components/responses/Error"}
  /api/models/{name}/history:
    get:
      operationId: getHistory
      summary: The selected points of one fit over time
      parameters:
        - $ref: "#/components/parameters/name"
        - $ref: "#/components/parameters/target"
        - $ref: "#/components/parameters/group"
      responses:
        "200":
          description: Up to 500 versions that compaction has left, oldest first
          content: {application/json: {schema: {$ref: "#/components/schemas/History"}}}
        default: {$ref: "#/components/responses/Error"}
  /api/models/{name}/rejections:
    get:
      operationId: listRejections
      summary: The model's dead letters (rejected events) of the last 24 hours
      parameters:
        - $ref: "#/components/parameters/name"
      responses:
        "200":
          description: Their number, and the newest 50
          content: {application/json: {schema: {$ref: "#/components/schemas/Rejections"}}}
        default: {$ref: "#/components/responses/Error"}
  /api/models/{name}/predict:
    post:
      operationId: predict
      summary: Scores events, each with the fit that its group serves
      parameters:
        - $ref: "#/components/parameters/name"
        - {name: target, in: query, description: "One target in place of all, or one class, such as species=Adelie", schema: {type: string}}
        - name: type
          in: query
          description: The mean response (for a class its probability, for cox the relative hazard), or the linear predictor
          schema: {type: string, enum: [response, link], default: response}
      requestBody:
        required: true
        description: An event as it would be on a JSON topic, or an array of them; 1 MB at most
        content:
          application/json:
            schema:
              oneOf:
                - {type: object}
                - {type: array, maxItems: 1000, items: {type: object}}
            example: {store: 17, price: 9.5, traffic: 120, weekday: Mon}
      responses:
        "200":
          description: The event's score; for an array, a score or an error for each event
          content:
            application/json:
              schema:
                oneOf:
                  - $ref: "#/components/schemas/Score"
                  - type: array
                    items:
                      oneOf: [{$ref: "#/components/schemas/Score"}, {$ref: "#/components/schemas/Error"}]
        default: {$ref: "#/components/responses/Error"}
  /api/models/{name}/refit:
    post:
      operationId: refit
      summary: Fits now, on every event written so far
      parameters:
        - $ref: "#/components/parameters/name"
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                group:
                  type: object
                  description: Only the groups with these values. At most 100 fits may match
                set:
                  type: object
                  description: Fit keys to override, as a what-if; a string is read as YAML. With any, nothing is published
            example: {group: {store: "17"}, set: {alpha: 0.5, exclude: [price]}}
      responses:
        "200":
          description: The paths, and an error message for each group that has none
          content: {application/json: {schema: {$ref: "#/components/schemas/Refitted"}}}
        default: {$ref: "#/components/responses/Error"}
  /api/models/{name}/versions:
    get:
      operationId: listVersions
      summary: The fits of one group that a pin can go back to
      parameters:
        - $ref: "#/components/parameters/name"
        - $ref: "#/components/parameters/group"
      responses:
        "200":
          description: Its kept versions, oldest first
          content: {application/json: {schema: {$ref: "#/components/schemas/GroupVersions"}}}
        default: {$ref: "#/components/responses/Error"}
  /api/models/{name}/pin:
    post:
      operationId: pin
      summary: Holds the coefficients at one fit
      parameters:
        - $ref: "#/components/parameters/name"
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                group: {type: object, description: Only the groups with these values}
                to: {type: integer, minimum: 1, description: A kept version; by default the one that is served}
            example: {group: {store: "17"}, to: 41}
      responses:
        "200":
          description: Every group that matches has done so
          content: {application/json: {schema: {$ref: "#/components/schemas/Pinned"}}}
        "409":
          description: Some have not, and the others have
          content: {application/json: {schema: {$ref: "#/components/schemas/Pinned"}}}
        default: {$ref: "#/components/responses/Error"}
  /api/models/{name}/unpin:
    post:
      operationId: unpin
      summary: Ends pins, which publishes the newest coefficients
      parameters:
        - $ref: "#/components/parameters/name"
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                group: {type: object, description: Only the groups with these values}
            example: {}
      responses:
        "200":
          description: Every group that matches has done so
          content: {application/json: {schema: {$ref: "#/components/schemas/Pinned"}}}
        "409":
          description: Some have not, and the others have
          content: {application/json: {schema: {$ref: "#/components/schemas/Pinned"}}}
        default: {$ref: "#/components/responses/Error"}
  /health:
    get:
      operationId: health
      summary: The liveness probe, which passes unless the service has failed
      security: []
      responses:
        "200": {$ref: "#/components/responses/Status"}
        "503": {$ref: "#/components/responses/Status"}
  /ready:
    get:
      operationId: ready
      summary: The readiness probe, which passes while the instance consumes, reaches Kafka and has read the published fits
      security: []
      responses:
        "200": {$ref: "#/components/responses/Status"}
        "503": {$ref: "#/components/responses/Status"}
  /metrics:
    get:
      operationId: metrics
      summary: Prometheus metrics, labelled by model
      responses:
        "200":
          description: The text format, version 0.0.4
          content: {text/plain: {schema: {type: string}}}
        default: {$ref: "#/components/responses/Error"}
components:
  securitySchemes:
    bearer: {type: http, scheme: bearer}
    basic: {type: http, scheme: basic, description: "Any user name, and the token as the password"}
  parameters:
    name: {name: name, in: path, required: true, description: The model, schema: {type: string}}
    target: {name: target, in: query, description: "Needed if the model has several, or has classes: species=Adelie", schema: {type: string}}
    group:
      name: group
      in: query
      description: A parameter group.FIELD for each group_by field
      style: form
      explode: true
      schema: {type: object, additionalProperties: {type: string}}
      example: {group.store: "17"}
  responses:
    Status:
      description: The instance's state
      content: {application/json: {schema: {$ref: "#/components/schemas/Status"}}}
    Error:
      description: >-
        400 a wrong parameter, body or fit key; 401 no token; 403 another site; 404 no such model or fit;
        413 too large; 415 not JSON; 422 an event lacks a usable value; 429 too many refits or pins, with Retry-After;
        503 Kafka or the application does not answer, or the fits are still being read
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
  schemas:
    Error:
      type: object
      required: [error]
      properties:
        error: {type: string}
    Status:
      type: object
      required: [state, kafka, caught_up]
      properties:
        state: {type: string, enum: [starting, rebalancing, running, stopping, failed]}
        kafka: {type: boolean, description: "Whether Kafka has answered in the last 10 seconds"}
        caught_up: {type: boolean, description: "Whether the fits and rejections from before the start are read"}
        problems: {type: array, items: {$ref: "#/components/schemas/Problem"}}
    Problem:
      type: object
      description: What keeps rows out of this instance's fits
      required: [kind, count]
      properties:
        kind: {type: string, enum: [group, partition, registry]}
        count: {type: integer}
        example: {type: string, description: "The message of one of them; not in the probes"}
    Overview:
      type: object
      required: [application, now, state, kafka, caught_up, models]
      properties:
        application: {type: string}
        now: {type: integer, format: int64}
        state: {type: string, enum: [starting, rebalancing, running, stopping, failed]}
        kafka: {type: boolean, description: "Whether Kafka has answered in the last 10 seconds"}
        caught_up: {type: boolean, description: "Whether the fits and rejections from before the start are read"}
        problems: {type: array, items: {$ref: "#/components/schemas/Problem"}}
        models: {type: array, items: {$ref: "#/components/schemas/Model"}}
        inactive:
          type: array
          description: The models that have left the file and keep their state, or are being deleted
          items:
            type: object
            required: [name, state]
            properties:
              name: {type: string}
              state: {type: string, enum: [parked, pruning]}
    Model:
      type: object
      required: [name, topic, formula, family, fit, group_by, targets, fits, rows, fitted_at, lag, rejected]
      properties:
        name: {type: string}
        state: {type: string, enum: [live, catching_up, rebuilding, stopped]}
        generation: {type: integer, format: int64, description: "Rises with each rebuild. The keys here are this generation's"}
        where: {type: [string, "null"]}
        window: {type: [string, "null"]}
        half_life: {type: [string, "null"]}
        guard: {type: [number, "null"]}
        topic: {type: string}
        formula: {type: string}
        family: {type: string}
        fit: {type: object, description: "Its fit keys"}
        group_by: {type: array, items: {type: string}}
        targets: {type: array, items: {type: string}}
        fits: {type: integer, format: int64, description: "One for each group and target, however many classes it has"}
        rows: {type: integer, format: int64, description: "Summed over the groups"}
        fitted_at: {type: [integer, "null"], format: int64, description: "Of the newest fit"}
        lag: {type: [integer, "null"], format: int64, description: "The consumer lag, in offsets"}
        rejected: {type: integer, format: int64, description: "In the last 24 hours"}
        deviance_explained: {type: [number, "null"], description: "The mean of its fits, weighted by their rows"}
        forward_error: {type: [number, "null"], description: "The mean of its fits, weighted by the rows scored"}
        time_span:
          type: object
          description: The event times of the oldest and newest rows in its fits
          properties:
            from: {type: [integer, "null"], format: int64}
            to: {type: [integer, "null"], format: int64}
        jumped: {type: integer, description: "The fits that warn of a jump in the forward error in the last day"}
        warned: {type: integer, description: "The fits that have any warning"}
        pinned: {type: integer, description: "The fits that are pinned"}
        warnings:
          type: array
          description: Up to 10 of its fits, each with one that has it; then those of its events
          items:
            type: object
            required: [text]
            properties:
              group: {type: object, additionalProperties: {type: string}}
              target: {type: string}
              text: {type: string}
        pins: {type: array, description: Up to 20, items: {$ref: "#/components/schemas/Pin"}}
        events:
          type: [object, "null"]
          description: >-
            What became of the model's events since it began, each counted once over all instances.
            Null while the instance has not read the topic APP.event-counts.
          required: [accepted, filtered, skipped, rejected, refused, causes, warnings]
          properties:
            accepted: {type: integer, format: int64, description: "Those that gave a row"}
            filtered: {type: integer, format: int64, description: "Those whose where was not true"}
            skipped: {type: integer, format: int64, description: "Those that lacked a value"}
            rejected: {type: integer, format: int64, description: "Those with an invalid one"}
            refused: {type: integer, format: int64, description: "Accepted rows of groups that are stopped, or over max_groups"}
            causes:
              type: array
              description: Up to five of each outcome, the commonest first
              items: {$ref: "#/components/schemas/Cause"}
            pending: {type: integer, format: int64, description: "With label: those whose window is open"}
            labelled: {type: integer, format: int64, description: "With label: those that have had one"}
            labels:
              type: object
              description: What became of the labels of a model that has the key label
              required: [read, late, unmatched, rejected, causes]
              properties:
                read: {type: integer, format: int64}
                late: {type: integer, format: int64, description: "Those that came after the windows were closed through their time"}
                unmatched: {type: integer, format: int64, description: "Those that expired in no event's window"}
                rejected: {type: integer, format: int64, description: "Those that could not be read"}
                causes: {type: array, items: {$ref: "#/components/schemas/Cause"}}
            warnings: {type: array, items: {type: string}}
    Pin:
      type: [object, "null"]
      required: [version, by, at]
      properties:
        group: {type: object, additionalProperties: {type: string}}
        target: {type: string}
        version: {type: integer, format: int64}
        by: {type: string, enum: [user, guard]}
        at: {type: integer, format: int64}
    GroupVersions:
      type: object
      required: [group, version, pin]
      properties:
        group: {type: object, additionalProperties: {type: string}}
        version: {type: integer, format: int64, description: The newest}
        pin: {$ref: "#/components/schemas/Pin"}
        versions: {type: array, items: {$ref: "#/components/schemas/KeptVersion"}}
    KeptVersion:
      type: object
      required: [version, generation, fitted_at, rows, forward_error, jumped, before_jump]
      properties:
        version: {type: integer, format: int64}
        generation: {type: integer, format: int64}
        fitted_at: {type: integer, format: int64}
        rows: {type: integer, format: int64}
        forward_error: {type: [number, "null"], description: Of the first target}
        jumped: {type: boolean, description: Whether the forward error jumped at this fit}
        before_jump: {type: boolean, description: Whether it is the last fit before a jump}
    Pinned:
      type: object
      required: [done, failed, groups, errors]
      properties:
        done: {type: integer}
        failed: {type: integer}
        groups: {type: array, description: Up to 100, items: {$ref: "#/components/schemas/GroupVersions"}}
        errors: {type: array, description: Up to 100, items: {type: string}}
        error: {type: string, description: The first of them}
    Cause:
      type: object
      required: [outcome, cause, count, example, place]
      properties:
        outcome: {type: string, enum: [skipped, rejected, refused]}
        cause: {type: string, description: "With ... for the event's values"}
        count: {type: integer, format: int64, description: "May be too low if an outcome has over 16 causes"}
        example: {type: string, description: "One event's cause in full"}
        place: {type: string, description: "Where that event lies"}
    Fits:
      type: object
      required: [total, fits]
      properties:
        total: {type: integer, format: int64}
        fits: {type: array, items: {$ref: "#/components/schemas/Fit"}}
    Fit:
      type: object
      required: [group, target, version, rows, fitted_at, forward_error]
      properties:
        group: {type: object, additionalProperties: {type: string}}
        target: {type: string}
        version: {type: integer, format: int64}
        rows: {type: integer, format: int64}
        fitted_at: {type: integer, format: int64}
        forward_error: {type: [number, "null"]}
        deviance_explained: {type: [number, "null"]}
        pinned: {type: boolean}
        warnings: {type: integer, description: Their number}
        classes: {type: array, description: Those of a multinomial fit, items: {type: string}}
    Path:
      type: object
      description: The JSON form of a path record, as docs/records.md describes it
      required: [model, group, target, version, family, exact, rows, warnings, method, weight, coverage, features, selected, path]
      properties:
        model: {type: string}
        group: {type: object, additionalProperties: {type: string}}
        target: {type: string}
        version: {type: integer, format: int64}
        family: {type: string}
        exact: {type: boolean}
        rows: {type: integer, format: int64}
        warnings: {type: array, items: {type: string}}
        method: {type: string}
        weight: {type: number}
        coverage: {type: array, items: {$ref: "#/components/schemas/Coverage"}}
        features: {type: array, items: {type: string}}
        selected: {type: integer, format: int64, description: "An index of path"}
        path: {type: array, items: {$ref: "#/components/schemas/Point"}}
        archived_rows: {type: integer, format: int64}
        fitted_at: {type: integer, format: int64}
        forward_error: {type: number}
        forward_rows: {type: integer, format: int64}
        formula: {type: string}
        offset: {type: string}
        missing: {type: string}
        feature_lengths: {type: array, items: {type: number}}
        sigma_squared: {type: [number, "null"]}
        null_model: {type: [object, "null"]}
        extensions: {type: object, additionalProperties: {type: string}}
    Coverage:
      type: object
      required: [partition, first, last]
      properties:
        partition: {type: integer, format: int64}
        first: {type: integer, format: int64}
        last: {type: integer, format: int64}
    Point:
      type: object
      required: [lambda, intercept, coefficients, df, kkt, converged, iterations]
      properties:
        lambda: {type: number}
        intercept: {type: number}
        coefficients: {type: object, additionalProperties: {type: number}}
        df: {type: number}
        kkt: {type: number}
        converged: {type: boolean}
        iterations: {type: integer, format: int64}
        deviance: {type: [number, "null"]}
        deviance_explained: {type: [number, "null"]}
        aic: {type: [number, "null"]}
        bic: {type: [number, "null"]}
        cp: {type: [number, "null"]}
        cv_error: {type: number}
        cv_se: {type: number}
        l1_norm: {type: number}
        correlation: {type: number}
        step_size: {type: number}
        entered: {type: array, items: {type: string}}
        left: {type: array, items: {type: string}}
        std_errors: {type: object, additionalProperties: {type: number}}
        t_values: {type: object, additionalProperties: {type: number}}
        p_values: {type: object, additionalProperties: {type: number}}
        intercept_inference: {type: object}
        relaxed: {type: object}
        extensions: {type: object, additionalProperties: {type: string}}
    Coefficients:
      type: object
      required: [model, group, target, version, family, exact, rows, warnings, lambda, intercept, coefficients, formula, offset, missing, fitted_at]
      properties:
        model: {type: string}
        group: {type: object, additionalProperties: {type: string}}
        target: {type: string}
        version: {type: integer, format: int64}
        family: {type: string}
        exact: {type: boolean}
        rows: {type: integer, format: int64}
        warnings: {type: array, items: {type: string}}
        lambda: {type: number}
        intercept: {type: number}
        coefficients: {type: object, additionalProperties: {type: number}}
        formula: {type: string}
        offset: {type: [string, "null"]}
        missing: {type: string}
        fitted_at: {type: [integer, "null"], format: int64}
        forward_error: {type: number}
        forward_rows: {type: integer, format: int64}
        extensions: {type: object, additionalProperties: {type: string}}
    History:
      type: object
      required: [points]
      properties:
        points: {type: array, items: {$ref: "#/components/schemas/Version"}}
    Version:
      type: object
      required: [version, fitted_at, rows, lambda, intercept, coefficients, forward_error]
      properties:
        version: {type: integer, format: int64}
        fitted_at: {type: [integer, "null"], format: int64}
        rows: {type: integer, format: int64}
        lambda: {type: number}
        intercept: {type: number}
        coefficients: {type: object, additionalProperties: {type: number}}
        forward_error: {type: [number, "null"]}
        published_at: {type: integer, format: int64, description: "When subscribers got it, which for a pin is later than fitted_at"}
        generation: {type: integer, format: int64}
        definition: {type: [string, "null"], description: Changes whenever a key that shapes the fit does}
        pinned: {type: boolean}
    Rejections:
      type: object
      required: [total, recent]
      properties:
        total: {type: integer, format: int64}
        recent: {type: array, items: {$ref: "#/components/schemas/Rejection"}}
    Rejection:
      type: object
      required: [time, cause, topic, partition, offset, value]
      properties:
        time: {type: integer, format: int64}
        cause: {type: string}
        topic: {type: string}
        partition: {type: integer, format: int64}
        offset: {type: integer, format: int64}
        value: {type: string, description: "The first 1,000 bytes, read as UTF-8"}
    Score:
      type: object
      required: [group, predictions]
      properties:
        group: {type: object, additionalProperties: {type: string}}
        predictions:
          type: array
          description: One for each target; for a multinomial model, one for each class, all by one version
          items: {$ref: "#/components/schemas/Prediction"}
        likeliest_class: {type: string, description: Only for a multinomial model}
    Prediction:
      type: object
      required: [target, value, version]
      properties:
        target: {type: string}
        class: {type: string, description: Only for a multinomial model}
        value: {type: number}
        version: {type: integer, format: int64}
        unseen_levels:
          type: array
          description: The event's levels that no row of the fit had, such as shop=east, which count as 0; absent if none is known
          items: {type: string}
    Refitted:
      type: object
      required: [fits, errors]
      properties:
        fits: {type: array, items: {$ref: "#/components/schemas/Path"}}
        errors: {type: array, items: {type: string}}
