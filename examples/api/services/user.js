/** A real service would check a token here. */
export default function user(request) {
  return { name: request.get('x-user') ?? 'anonymous' };
}
