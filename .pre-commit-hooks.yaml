- id: owl-aic
  name: owl-aic check
  description: Check each changed ontology against the project's rules.
  entry: owl-aic check
  language: python
  files: '\.(ttl|nt|n3|trig|nq|obo|rdf|owl|jsonld|owx|ofn|omn)(\.gz)?$'
  require_serial: true  # it checks files in parallel itself

- id: owl-aic-project
  name: owl-aic check (whole project)
  description: Check the paths of the project file when an ontology, a rule or a setting changes.
  entry: owl-aic check
  language: python
  files: '\.(ttl|nt|n3|trig|nq|obo|rdf|owl|jsonld|owx|ofn|omn|aic|toml|sql|lp)(\.gz)?$'
  pass_filenames: false
