export default class Logger {
  static '@singleton' = true;

  info(text) {
    console.log(text);
  }
}
