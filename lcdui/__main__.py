try:
    from lcdui.apps.cli import main
except KeyboardInterrupt:
    raise SystemExit(130) from None

raise SystemExit(main())
