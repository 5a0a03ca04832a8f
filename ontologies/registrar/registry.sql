-- The registrar's records for the summer school. Every key and check of this database holds.
-- It has three faults all the same, each marked FAULT with the rule of rules.aic that finds it.

CREATE TABLE student (
    id    TEXT PRIMARY KEY,
    name  TEXT NOT NULL,
    level TEXT NOT NULL CHECK (level IN ('undergraduate', 'graduate')),
    email TEXT UNIQUE
);

CREATE TABLE enrolment (
    student TEXT NOT NULL REFERENCES student ON DELETE CASCADE,
    course  TEXT NOT NULL,
    mode    TEXT NOT NULL CHECK (mode IN ('campus', 'web')),
    PRIMARY KEY (student, course)
);

CREATE TABLE supervision (
    student    TEXT PRIMARY KEY REFERENCES student ON DELETE CASCADE,
    supervisor TEXT NOT NULL
);

INSERT INTO student VALUES
    ('mira',  'Mira Holt',    'graduate',      'mira'),
    ('noor',  'Noor Rahimi',  'undergraduate', NULL),
    ('oscar', 'Oscar Lind',   'undergraduate', NULL),
    ('priya', 'Priya Menon',  'graduate',      'priya');

INSERT INTO enrolment VALUES
    ('mira',  'databases', 'web'),
    ('oscar', 'logic',     'campus'),
    ('priya', 'logic',     'campus'),
    -- FAULT (reachable): the ontology says that whoever takes a course on the web has an address. Noor's is unknown.
    ('noor',  'databases', 'web'),
    -- FAULT (taught): the ontology knows of nobody who teaches Rhetoric.
    ('oscar', 'rhetoric',  'campus');

INSERT INTO supervision VALUES
    ('mira',  'okafor'),
    -- FAULT (supervised_by_professor): Dr Moreau is a lecturer.
    ('priya', 'moreau');
