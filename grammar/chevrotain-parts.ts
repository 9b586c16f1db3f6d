// The parts of Chevrotain that the grammars use. The commands' bundle of the library holds only these.
export {
  createToken,
  EmbeddedActionsParser,
  EOF,
  isRecognitionException,
  Lexer,
  LLkLookaheadStrategy,
  tokenMatcher,
} from "chevrotain";
