from bbci_online.cli.main import main

main()
