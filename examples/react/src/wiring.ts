import { createResolver, type Resolver } from 'fluent-di/lite';
import { API_URL, Api } from './api';
import { Chat, Drafts, ROOM_ID } from './chat';

export function createApp(apiUrl = ''): Resolver {
  const app = createResolver();
  app.register(API_URL).instance(apiUrl);
  app.register(ROOM_ID).fromScope();
  app.register(Api, [API_URL]).asSingleton();
  app.register(Drafts).asSingleton();
  app.register(Chat, [ROOM_ID, Api, Drafts, '$signal']).asScoped().onInit('load');
  return app;
}
