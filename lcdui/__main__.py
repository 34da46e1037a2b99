from lcdui.apps.cli import main

raise SystemExit(main())
